import { platform, type AesGcm } from "../contracts/platform.js";
import { EncryptionError } from "../errors.js";
import type { Codec } from "../values/codec.js";
import { jsonTextCodec } from "../values/json-form.js";
import type { ValueType } from "../values/value-type.js";
import { loadKeyRing, type EncryptionKeys, type KeyProvider, type KeyRing } from "./keys.js";

// A stored value is `dsm1:<key id>:<base64 of nonce, ciphertext and tag>`.
const FORMAT = "dsm1";
const NONCE_BYTES = 12;

export interface EncryptedField {
  readonly label: string;
  readonly model: string;
  readonly field: string;
}

export async function openCipher(keys: EncryptionKeys | KeyProvider | undefined): Promise<Cipher> {
  return new Cipher(keys && (await loadKeyRing(keys)), await platform.loadAesGcm());
}

export class Cipher {
  readonly #ring: KeyRing | undefined;
  readonly #aesGcm: AesGcm;

  constructor(ring: KeyRing | undefined, aesGcm: AesGcm) {
    this.#ring = ring;
    this.#aesGcm = aesGcm;
  }

  /** The plaintext is the value's JSON form, so a ciphertext is the same on every backend. */
  codec(type: ValueType, field: EncryptedField): Codec {
    const { encode, decode } = jsonTextCodec(type);
    return {
      encode: (value) => this.encrypt(encode(value) as string, field),
      decode: (raw) => decode(this.decrypt(String(raw), field)),
    };
  }

  /** How every value under the current key starts. */
  currentPrefix(field: EncryptedField): string {
    return `${FORMAT}:${this.#ringFor(field).current}:`;
  }

  encrypt(plaintext: string, field: EncryptedField): string {
    const prefix = this.currentPrefix(field);
    const key = this.#key(this.#ringFor(field).current, field);
    const nonce = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
    const sealed = this.#aesGcm.encrypt(key, nonce, prefix + field.label, plaintext);
    // Twelve bytes fill their characters, so the two halves join as one base64 text.
    return prefix + platform.toBase64(nonce) + platform.toBase64(sealed);
  }

  decrypt(stored: string, field: EncryptedField): string {
    const [format, id, body] = stored.split(":");
    if (format !== FORMAT && /^dsm\d+$/.test(format!) && id !== undefined) {
      throw failure(field, `is encrypted in the format ${format}, which needs a newer dsmc`);
    }
    if (format !== FORMAT || id === undefined || body === undefined) {
      throw failure(field, "holds a value that is not encrypted");
    }
    const key = this.#key(id, field);
    const sealed = platform.fromBase64(body);
    try {
      const nonce = sealed.subarray(0, NONCE_BYTES);
      const label = `${FORMAT}:${id}:${field.label}`;
      return this.#aesGcm.decrypt(key, nonce, label, sealed.subarray(NONCE_BYTES));
    } catch {
      throw failure(
        field,
        `cannot be decrypted: the key "${id}" is wrong, or the value is damaged or from another field`,
      );
    }
  }

  #key(id: string, field: EncryptedField): Uint8Array {
    const key = this.#ringFor(field).keys.get(id);
    if (!key) throw failure(field, `needs the key "${id}", which is not among encryption.keys`);
    return key;
  }

  #ringFor(field: EncryptedField): KeyRing {
    if (this.#ring) return this.#ring;
    throw failure(field, "is encrypted, and connect() was given no `encryption` keys");
  }
}

function failure({ model, field }: EncryptedField, problem: string): EncryptionError {
  return new EncryptionError(`${model}.${field} ${problem}.`, { model, fields: [field] });
}
