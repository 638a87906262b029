/** Brackets and operators inside one another. */
export const MAX_NESTING = 100;
/** Operators in one expression, each of which makes its tree a level deeper. */
export const MAX_TREE_DEPTH = 500;
/** Calls of users' functions inside one another. */
export const MAX_CALL_DEPTH = 200;
/** Rows of a series that a program asks to have made. */
export const MAX_ROWS = 200_000_000;
/** Characters of a string that a program builds. */
export const MAX_TEXT = 100_000_000;
