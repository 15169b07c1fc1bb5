// What the suites use of node:assert/strict.

const show = (value) =>
  JSON.stringify(value, (_, each) => (typeof each === "bigint" ? `${each}n` : each))?.slice(0, 600);

export function fail(message) {
  throw message instanceof Error ? message : new Error(message);
}

export function ok(value, message = "expected a true value") {
  if (!value) fail(message);
}

export function isSame(a, b) {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Date && !Object.is(+a, +b)) return false;
  if (a instanceof Error && a.message !== b.message) return false;
  if (a instanceof Set || a instanceof Map) {
    return a.size === b.size && [...a].every((one) => [...b].some((other) => isSame(one, other)));
  }
  const keys = Object.keys(a);
  if (a.length !== b.length && Array.isArray(a)) return false;
  if (keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key]));
}

export function deepStrictEqual(actual, expected, message = "") {
  if (!isSame(actual, expected)) fail(`${message} ${show(actual)} is not ${show(expected)}`);
}

export function notDeepStrictEqual(actual, expected) {
  ok(!isSame(actual, expected), `both are ${show(actual)}`);
}

export function notEqual(actual, expected) {
  ok(!Object.is(actual, expected), `both are ${show(actual)}`);
}

export function match(text, pattern) {
  ok(typeof text === "string" && pattern.test(text), `${show(text)} does not match ${pattern}`);
}

export function doesNotMatch(text, pattern) {
  ok(typeof text === "string" && !pattern.test(text), `${show(text)} matches ${pattern}`);
}

function check(error, expected) {
  if (expected instanceof RegExp) return match(String(error), expected);
  if (typeof expected === "function") {
    const isClass = expected === Error || expected.prototype instanceof Error;
    return ok(isClass ? error instanceof expected : expected(error) === true, error);
  }
  if (expected instanceof Error) deepStrictEqual(error.message, expected.message);
  for (const [key, value] of Object.entries(expected ?? {})) {
    if (value instanceof RegExp) match(error[key], value);
    else deepStrictEqual(error[key], value, `${error}:`);
  }
}

export function throws(call, expected) {
  try {
    call();
  } catch (error) {
    return check(error, expected);
  }
  fail("expected an error");
}

export function rejects(call, expected) {
  return Promise.resolve(typeof call === "function" ? call() : call).then(
    () => fail("expected a rejection"),
    (error) => check(error, expected),
  );
}
