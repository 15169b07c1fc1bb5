/** Before a placeholder, it says that the driver is to spell a list out there. */
export const LIST_MARK = "/* dsm_list */";
