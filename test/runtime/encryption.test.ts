import { rejects, throws } from "node:assert/strict";
import { test } from "uvu";
import { openCipher } from "../../runtime/encryption/cipher.js";
import { loadKeyRing } from "../../runtime/encryption/keys.js";
import "../../runtime/node.js";

const KEY = Buffer.alloc(32, 1).toString("base64");

test("keys in the wrong shape are refused, and never quoted", async () => {
  const wrong = [KEY, { keys: KEY }, { current: KEY }, { keys: { k1: KEY }, current: KEY }];
  for (const given of wrong) {
    for (const source of [given, { loadKeys: () => given }, { loadKeys() {} }]) {
      await rejects(
        loadKeyRing(source),
        ({ code, message }) => code === "encryption" && !message.includes(KEY.slice(0, 8)),
      );
    }
  }
});

test("a value in a later format asks for a newer version", async () => {
  const cipher = await openCipher({ keys: { k1: KEY }, current: "k1" });
  const field = { label: "t.c", model: "T", field: "c" };
  const later = cipher.encrypt("1", field).replace("dsm1", "dsm2");
  throws(() => cipher.decrypt(later, field), /T\.c is encrypted in the format dsm2.*newer dsmc/);
  throws(() => cipher.decrypt("a:b:c", field), /not encrypted/);
});

test.run();
