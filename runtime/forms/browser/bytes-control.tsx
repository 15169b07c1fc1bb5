import { Download, Upload } from "lucide";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { fromHex, toHex } from "../../values/hex.js";
import { pictureFormat } from "../picture.js";
import { placeholderFor, type ControlProps } from "./control-props.js";
import { formatSize } from "./format.js";
import { Icon, IconButton } from "./icon.js";

export function BytesControl({ field, draft, onDraft, wiring, locked }: ControlProps): VNode {
  const picture = pictureFormat(draft ?? "");
  const [address, setAddress] = useState<string>();
  useEffect(() => {
    if (!draft) return setAddress(undefined);
    const type = picture ? `image/${picture}` : "application/octet-stream";
    const url = URL.createObjectURL(new Blob([fromHex(draft) as BlobPart], { type }));
    setAddress(url);
    return () => URL.revokeObjectURL(url);
  }, [draft]);

  async function take(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    if (file) onDraft(toHex(new Uint8Array(await file.arrayBuffer())));
    input.value = "";
  }

  function download(): void {
    const name = `${field.name}.${picture ?? "bin"}`;
    Object.assign(document.createElement("a"), { href: address, download: name }).click();
  }

  return (
    <div class="control file">
      {picture && address && <img src={address} alt="" />}
      <span class={draft === null ? "absent" : undefined}>
        {draft === null ? placeholderFor(field, draft) || "no file" : formatSize(draft.length / 2)}
      </span>
      {address && (
        <IconButton icon={Download} label={`Download ${field.label}`} onClick={download} />
      )}
      {!locked && (
        <span class="button quiet upload">
          <Icon of={Upload} /> Choose file
          <input {...wiring} type="file" onChange={(event) => void take(event.currentTarget)} />
        </span>
      )}
    </div>
  );
}
