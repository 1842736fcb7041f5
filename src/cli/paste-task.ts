const STEPS = {
  make: (name: string) =>
    `make a page named ${name}, which the partner site needs to sign supporters in. If one of that name is archived or unpublished, bring it back.`,
  replace: (name: string) =>
    `open the page named ${name}, and replace all of its content. The partner site needs that to sign supporters in.`,
  either: (name: string) =>
    `make a page named ${name}, which the partner site needs to sign supporters in. If there is one of that name already, check with your developer before you replace its content.`,
};

/** The administrator's task for the bridge page. `either` is for when we have not looked for it. */
export function pasteTask(step: keyof typeof STEPS, name: string): string {
  return (
    `Under Content > PageBuilder, ${STEPS[step](name)} ` +
    'Paste the HTML from your developer, unchanged, into an HTML Content component with the visual editor off. ' +
    'Publish it for everybody to see, and give it a Security Category that keeps other staff from editing it. ' +
    'Never archive it, even if it seems unused: nobody could then sign in.'
  );
}
