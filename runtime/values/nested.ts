// Reads the JSON that a query has built. Each database spells a value in it in its own way.
import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { scalarDecoder, type Codec } from "./codec.js";
import { expected, refuse, within } from "./invalid-value.js";
import { isMarked, parseMarked, stringifyMarked, unmarked } from "./json-digits.js";
import { elementOf, type ValueDefinition, type ValueType } from "./value-type.js";

type Decode = Codec["decode"];
type FormOf = (type: ValueType) => Codec;

export function nestedDecoder(type: ValueType, formOf: FormOf): Decode {
  const decode = decoderOf(type, formOf);
  return (raw) => decode(parseMarked(String(raw)));
}

function partDecoder(type: ValueDefinition, formOf: FormOf): Decode {
  const decode = scalarDecoder(type, decoderOf(type, formOf));
  return (raw) => {
    if (raw != null) return decode(raw);
    // A `json` value may be JSON's own null.
    return type.optional || type.type === "json" ? null : refuse("is null");
  };
}

function arrayDecoder(decode: Decode): Decode {
  return (raw) => (Array.isArray(raw) ? raw.map(decode) : expected("an array", raw));
}

function decoderOf(type: ValueType, formOf: FormOf): Decode {
  if (type.list) return arrayDecoder(partDecoder(elementOf(type), formOf));
  const nested = type.type === "json" ? type.nested : undefined;
  if (!nested) return leafDecoder(type, formOf(type).decode);
  if ("item" in nested) return arrayDecoder(partDecoder(nested.item, formOf));
  const members = nested.members.map(
    ([name, member]) => [name, partDecoder(member, formOf)] as const,
  );
  return (raw) => {
    if (!isRecord(raw)) return expected("an object", raw);
    const object: Row = {};
    for (const [name, decode] of members)
      setOwn(
        object,
        name,
        within(name, () => decode(getOwn(raw, name))),
      );
    return object;
  };
}

function leafDecoder({ type }: ValueType, decode: Decode): Decode {
  switch (type) {
    case "json":
      return (raw) => decode(JSON.parse(stringifyMarked(raw)));
    case "bytes":
      return (raw) => decode(String(raw).replace(/^\\x/, ""));
    case "bool":
      return (raw) => decode(typeof raw === "number" ? raw !== 0 : raw);
    case "int":
    case "long":
    case "float":
      return (raw) => decode(isMarked(raw) ? Number(unmarked(raw)) : raw);
    default:
      return (raw) => decode(unmarked(raw));
  }
}
