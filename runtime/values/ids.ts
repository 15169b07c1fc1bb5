// Ids in the formats that other data layers use, for tables that hold such ids already.

const BASE_36 = "0123456789abcdefghijklmnopqrstuvwxyz";
const CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const URL_SAFE = `${BASE_36}ABCDEFGHIJKLMNOPQRSTUVWXYZ_-`;

let count = 0;

/** `c`, the time, a counter and random characters. */
export function cuid(): string {
  count = (count + 1) % 36 ** 4;
  return `c${digits(Date.now(), BASE_36, 8)}${digits(count, BASE_36, 4)}${random(BASE_36, 12)}`;
}

export function cuid2(): string {
  return random(BASE_36.slice(10), 1) + random(BASE_36, 23);
}

export function nanoid(length: number): string {
  return random(URL_SAFE, length);
}

export function ulid(): string {
  return digits(Date.now(), CROCKFORD, 10) + random(CROCKFORD, 16);
}

function digits(value: number, alphabet: string, length: number): string {
  const plain = value.toString(alphabet.length).padStart(length, "0");
  return Array.from(plain, (digit) => alphabet[BASE_36.indexOf(digit)]).join("");
}

/** Over 32 bits, the remainder favours no character by a measurable amount. */
function random(alphabet: string, length: number): string {
  const values = crypto.getRandomValues(new Uint32Array(length));
  return Array.from(values, (value) => alphabet[value % alphabet.length]).join("");
}
