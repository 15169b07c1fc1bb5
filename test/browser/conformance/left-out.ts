/** The tests that cannot pass in a browser, by a part of their names, under the reason. */
export const LEFT_OUT = {};
