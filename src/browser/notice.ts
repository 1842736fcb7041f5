// Runs in the notice that is laid over the app's page when a guard refuses a form from Turbo or htmx.
// It is served as a file, since the app's CSP may forbid a script inside its page.
import { keepAdviceTrue } from './form-advice';

/** htmx 2 and htmx 4 each have their own name and shape for the event before a request. */
const HTMX_EVENTS = ['htmx:configRequest', 'htmx:config:request'];
interface HtmxDetail {
  readonly verb?: string;
  readonly triggeringEvent?: Event;
  readonly ctx?: { readonly request: { readonly method: string }; readonly sourceEvent?: Event };
}

/** A look-up, or a request that a timer makes, is not the visitor sending their form again. */
function isSending({ verb, triggeringEvent, ctx }: HtmxDetail): boolean {
  const isByVisitor = (triggeringEvent ?? ctx?.sourceEvent)?.isTrusted === true;
  return isByVisitor && !/^get$/i.test(verb ?? ctx?.request.method ?? '');
}

const notice = document.currentScript?.closest('dialog');
if (notice) {
  // The last notice is the newest. It may not be this one, if the form was sent again while we loaded.
  const notices = Array.from(document.querySelectorAll(`[id="${notice.id}"]`));
  for (const earlier of notices.slice(0, -1)) earlier.remove();
  // From now on the notice stays until it is closed, or the form is sent. If that is refused again, a
  // new notice comes.
  notice.removeAttribute('closedby');
  notice.addEventListener('close', () => notice.remove());
  addEventListener(
    'submit',
    ({ target }) => notice.contains(target as Node) || notice.remove(),
    true,
  );
  for (const type of HTMX_EVENTS) {
    addEventListener(
      type,
      (event) => isSending((event as CustomEvent<HtmxDetail>).detail) && notice.remove(),
    );
  }
  keepAdviceTrue(notice);
  // A modal dialog of the app's lies over everything but a later one.
  if (notice.isConnected && document.querySelector('dialog:modal')) {
    notice.removeAttribute('open');
    notice.showModal();
  }
}

export {};
