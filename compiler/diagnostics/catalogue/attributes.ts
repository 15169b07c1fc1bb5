import { error } from "./entry.js";

export const attributes = {
  "unknown-attribute": error<{ name: string }>({
    summary: "An attribute does not exist.",
    message: ({ name }) => `There is no attribute called \`${name}\`.`,
  }),
  "foreign-spelling": error<{ written: string; advice: string }>({
    summary: "Something is spelled as in Prisma, TypeScript or SQL.",
    message: ({ written }) => `\`${written}\` is written differently in a .dsm file.`,
    help: ({ advice }) => advice,
  }),
  "misplaced-attribute": error<{ name: string; place: string; belongs: string }>({
    summary: "An attribute is on something that it does not apply to.",
    message: ({ name, place }) => `\`${name}\` cannot be used ${place}.`,
    help: ({ belongs }) => `It belongs ${belongs}.`,
  }),
  "duplicate-attribute": error<{ name: string; owner: string }>({
    summary: "An attribute that can be given once is given again.",
    message: ({ name, owner }) => `\`${owner}\` already has \`${name}\`.`,
    help: "Remove one of them.",
  }),
  "conflicting-attributes": error<{ first: string; second: string }>({
    summary: "Two attributes, or an attribute and a default, contradict each other.",
    message: ({ first, second }) => `${second} cannot be combined with ${first}.`,
    help: "Remove one of them.",
  }),
  "wrong-field-type": error<{ attribute: string; needs: string; field: string; type: string }>({
    summary: "An attribute needs a field of another type.",
    message: ({ attribute, needs, field, type }) =>
      `\`${attribute}\` needs ${needs}, and \`${field}\` is \`${type}\`.`,
  }),
  "missing-argument": error<{ owner: string; name: string; signature: string }>({
    summary: "A required argument is left out.",
    message: ({ owner, name }) => `\`${owner}\` needs its \`${name}\`.`,
    help: ({ signature }) => `It is written \`${signature}\`.`,
  }),
  "unknown-argument": error<{ owner: string; name?: string; signature: string }>({
    summary: "An argument has an unknown name, or is one too many.",
    message: ({ owner, name }) =>
      name === undefined
        ? `\`${owner}\` does not take this argument.`
        : `\`${owner}\` has no argument called \`${name}\`.`,
    help: ({ signature }) => `It is written \`${signature}\`.`,
  }),
  "invalid-argument": error<{ expected: string }>({
    summary: "An argument is not of the kind that its place needs.",
    message: ({ expected }) => `Expected ${expected}.`,
  }),
};
