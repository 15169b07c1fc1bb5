// What the suites use of Node's globals. Only their own files are given these.

export const Buffer = {
  alloc: (length, value) =>
    Object.defineProperty(new Uint8Array(length).fill(value), "toString", {
      value: () => btoa(String.fromCharCode(value).repeat(length)),
    }),
  from: (value) => (typeof value === "string" ? new TextEncoder().encode(value) : value.slice()),
  compare: (a, b) => indexedDB.cmp(a, b),
};
