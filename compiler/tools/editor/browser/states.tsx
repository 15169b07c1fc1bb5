import { CircleAlert, type IconNode } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { Icon } from "../../../../runtime/forms/browser/for-editor.js";
import { announce } from "./api.js";

interface EmptyProps {
  readonly icon: IconNode;
  readonly title: string;
  readonly children?: ComponentChildren;
}

export function Empty({ icon, title, children }: EmptyProps): VNode {
  return (
    <div class="state">
      <Icon of={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loading(): VNode {
  return (
    <div class="state loading" role="status">
      <span class="spinner" />
      <p>Loading…</p>
    </div>
  );
}

export function Failed({ message }: { message: string }): VNode {
  return (
    <Empty icon={CircleAlert} title="This cannot be shown">
      <p role="alert">{message}</p>
      <button type="button" class="button" onClick={() => announce("state")}>
        Try again
      </button>
    </Empty>
  );
}

export function PageHeader({
  title,
  help,
  badge,
  children,
}: {
  title: string;
  help?: string;
  badge?: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <header class="page-header">
      <div class="page-title">
        <h1>{title}</h1>
        {badge && <span class="badge">{badge}</span>}
        {help && <p class="help">{help}</p>}
      </div>
      <div class="actions">{children}</div>
    </header>
  );
}
