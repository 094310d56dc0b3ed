// What the HDF5 library lends a plugin. A file's name is the name of the module that it imports from.
export declare function malloc(bytes: usize): usize;
export declare function free(address: usize): void;
