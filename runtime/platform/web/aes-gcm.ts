// The browser's own cipher returns promises, and codecs are synchronous.
import { gcm } from "@noble/ciphers/aes.js";
import type { AesGcm } from "../../contracts/platform.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const aesGcm: AesGcm = {
  encrypt: (key, nonce, label, text) =>
    gcm(key, nonce, encoder.encode(label)).encrypt(encoder.encode(text)),
  decrypt: (key, nonce, label, sealed) =>
    decoder.decode(gcm(key, nonce, encoder.encode(label)).decrypt(sealed)),
};
