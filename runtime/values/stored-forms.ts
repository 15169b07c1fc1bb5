// A number has no room for the way in which it was stored, such as 2.50 or 7.0, so its column remembers.
import { BoundedCache } from "../util/bounded-cache.js";
import type { Codec, Lookalikes } from "./codec.js";

const REMEMBERED = 10_000;

/** `codec` with a `decode` that notes what each parameter is read from. */
export function rememberingForms(codec: Codec & { readonly lookalikes: Lookalikes }): Codec {
  const forms = new BoundedCache<unknown, unknown[]>(REMEMBERED);
  return {
    ...codec,
    decode(raw) {
      const value = codec.decode(raw);
      const parameter = codec.encode(value);
      const known = forms.get(parameter);
      if (!known) forms.set(parameter, [raw]);
      else if (!known.includes(raw)) known.push(raw);
      return value;
    },
    lookalikes: { ...codec.lookalikes, formsOf: (parameter) => forms.get(parameter) },
  };
}
