/** Columns in a file, and numbers in a vector. */
export const MAX_COLUMNS = 100_000;

/** Fields in a line of text. More than `MAX_COLUMNS` can be read only as samples. */
export const MAX_FIELDS = 1_000_000;

/** One row of a text file. It also bounds what an unclosed quote can swallow. */
export const MAX_LINE_BYTES = 32 * 2 ** 20;

/** Row numbers must fit the 32-bit arrays that hold them. */
export const MAX_ROWS = 2 ** 31 - 1;
