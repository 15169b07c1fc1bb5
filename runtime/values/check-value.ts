import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { checkDepth, checkJson } from "./check-json.js";
import { rulesOf } from "./check-rules.js";
import * as scalars from "./check-scalars.js";
import { formatDecimal } from "./decimal.js";
import { converterFault, expected, refuse, within } from "./invalid-value.js";
import { keepingOrigin } from "./json-origin.js";
import { checkMicroseconds } from "./microseconds.js";
import {
  elementOf,
  memberPairs,
  type ElementType,
  type JsonType,
  type Shape,
  type ValueDefinition,
  type ValueType,
} from "./value-type.js";
import { perShape } from "./variants.js";

/** Takes what a caller gave, other than null, and gives the value for a codec or throws `InvalidValue`. */
export type Check = (value: unknown, depth?: number) => unknown;

/** For a value that is to be stored: its type, its size and its rules. */
export function writeCheck(definition: ValueDefinition): Check {
  const check = typeCheck(definition, storedElementCheck);
  const rules = rulesOf(definition);
  if (rules.length === 0) return check;
  return (value, depth) => {
    const checked = check(value, depth);
    for (const rule of rules) rule(checked);
    return checked;
  };
}

/** For a value that is only compared: text that is too long to store simply matches nothing. */
export function operandCheck(type: ValueType): Check {
  return typeCheck(type, (element) => {
    if (element.type === "string") return scalars.checkString;
    if (element.type === "datetime" && !element.precision) return scalars.checkDatetime;
    if (element.type !== "decimal") return storedElementCheck(element);
    return (value) => formatDecimal(scalars.decimalPartsOf(value), element.scale);
  });
}

/** As `operandCheck`, but a fraction of a second cannot be sent to a column of whole ones. */
export function equalityCheck(type: ValueType): Check {
  return type.type === "datetime" ? typeCheck(type, storedElementCheck) : operandCheck(type);
}

function typeCheck(type: ValueType, elementCheck: (element: ElementType) => Check): Check {
  const { scalar, list } = type;
  const checkStored = elementCheck(elementOf(type));
  const check: Check = scalar
    ? (value, depth) =>
        checkStored(
          convert(type, () => scalar.encode(value)),
          depth,
        )
    : checkStored;
  if (!list) return check;
  return type.type === "json" ? keepingOrigin(arrayCheck(check)) : arrayCheck(check);
}

function convert(type: ValueType, encode: () => unknown): unknown {
  try {
    return encode();
  } catch (error) {
    return refuse(converterFault(error, type));
  }
}

function arrayCheck(check: Check): Check {
  return (value, depth) => {
    if (!Array.isArray(value)) expected("an array", value);
    // Array.from visits holes, which map would skip.
    return Array.from(value, (item, index) => within(index, () => check(item, depth)));
  };
}

function storedElementCheck(element: ElementType): Check {
  switch (element.type) {
    case "string": {
      const { length } = element;
      if (length === undefined) return scalars.checkString;
      return (value) => scalars.checkLength(scalars.checkString(value), length);
    }
    case "int":
      return scalars.checkInt;
    case "long":
      return scalars.checkLong;
    case "bigint":
      return scalars.checkBigint;
    case "float":
      return scalars.checkFloat;
    case "bool":
      return scalars.checkBool;
    case "uuid":
      return scalars.checkUuid;
    case "bytes":
      return scalars.checkBytes;
    case "decimal":
      return (value) => scalars.checkDecimal(value, element);
    case "datetime":
      if (element.precision) return checkMicroseconds;
      return element.stored === "epochSeconds" ? checkWholeSecond : scalars.checkDatetime;
    case "date":
      return scalars.checkDate;
    case "time":
      return scalars.checkTime;
    case "enum": {
      const names = new Set<unknown>(memberPairs(element.members).map(([name]) => name));
      return (value) =>
        names.has(value) ? value : refuse(`must be one of ${[...names].join(", ")}`);
    }
    case "json":
      return jsonCheck(element);
  }
}

function checkWholeSecond(value: unknown): Date {
  const date = scalars.checkDatetime(value);
  return date.getTime() % 1000 === 0 ? date : refuse("must be a whole second");
}

function jsonCheck({ shape, many }: JsonType): Check {
  // Null means no value at all, so a list cannot hold it.
  if (!shape) return (value, depth) => checkJson(value ?? refuse("must not be null"), depth);
  const checkFor = perShape(shape, shapeCheck);
  const checkDocument: Check = (value, depth) => checkFor(value)(value, depth);
  return keepingOrigin(many ? arrayCheck(checkDocument) : checkDocument);
}

function shapeCheck(shape: Shape): Check {
  const members = Object.entries(shape).flatMap(([name, member]) =>
    "ignored" in member ? [] : [{ name, member, check: writeCheck(member) }],
  );
  return (value, depth = 0) => {
    if (!isRecord(value)) expected("an object", value);
    checkDepth(depth);
    for (const name of Object.keys(value)) {
      if (!Object.hasOwn(shape, name)) within(name, () => refuse("is not a known field"));
    }
    const document: Row = {};
    for (const { name, member, check } of members) {
      const given = getOwn(value, name);
      const checked = within(name, () => {
        if (given === undefined && member.default) return member.default();
        if (given != null) return check(given, depth + 1);
        return member.optional ? null : refuse("is required");
      });
      setOwn(document, name, checked);
    }
    return document;
  };
}
