export const ALL_TARGETS = ["sqlite", "postgres", "mysql"];

export const forTargets = (targets) => `database Tested { targets: [${targets.join(", ")}] }\n`;
