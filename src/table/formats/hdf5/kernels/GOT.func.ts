// Under this module's name, the loader gives the place of each exported function in its table.
export declare let unpackLzf: usize;
