import { CircleAlert } from "lucide";
import type { VNode } from "preact";
import { sentence } from "./format.js";
import { Icon } from "./icon.js";

export function Problem({ id, message }: { id: string; message: string }): VNode {
  return (
    <p class="problem" id={id} role="alert">
      <Icon of={CircleAlert} /> {sentence(message)}
    </p>
  );
}
