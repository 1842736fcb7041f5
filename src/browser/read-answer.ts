export type Fields = Partial<Record<string, string>>;

/** The fields of a `loginTest` answer, in JSON or XML. Luminate may put stray characters around it. */
export function readAnswer(text: string): Fields {
  const start = text.search(/[<{]/);
  if (text[start] === '{') {
    const json = JSON.parse(text.slice(start, text.lastIndexOf('}') + 1)) as Record<
      string,
      Fields | undefined
    >;
    return json.loginResponse ?? json.errorResponse ?? {};
  }
  const { children } = new DOMParser().parseFromString(
    text.slice(start, text.lastIndexOf('>') + 1),
    'text/xml',
  ).documentElement;
  return Object.fromEntries(Array.from(children, (field) => [field.localName, field.textContent]));
}
