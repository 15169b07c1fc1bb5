/** The element's bundle holds a style sheet as its text. */
declare module "*.css" {
  const text: string;
  export default text;
}
