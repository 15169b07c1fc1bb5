/** By their first bytes. SVG is not among them, since it can hold a script. */
const PICTURES: readonly (readonly [start: RegExp, format: string])[] = [
  [/^89504e47/, "png"],
  [/^ffd8ff/, "jpeg"],
  [/^47494638/, "gif"],
  [/^52494646.{8}57454250/, "webp"],
];

/** Of bytes in plain form. Undefined where they are no picture. */
export function pictureFormat(hex: string): string | undefined {
  return PICTURES.find(([start]) => start.test(hex))?.[1];
}
