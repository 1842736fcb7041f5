/** What the server tells `/auth/client.js`. It is the same for every visitor. */
export interface ClientConfig {
  readonly loginTest: { readonly action: string; readonly fields: Record<string, string> };
  readonly locales: readonly string[];
  readonly routes: string;
  readonly sendsLoginTestUrl: boolean;
}

/** What is printed into the bridge page, before its script. */
export interface BridgeConfig {
  /** The address of Luminate's `CRConsAPI`. */
  readonly api: string;
  /** The only sites that the page leads to. `routes` is the address that our routes lie below. */
  readonly sites: readonly { readonly home: string; readonly routes: string }[];
  /** By language code. English comes first, and is the fallback. */
  readonly texts: Record<string, Record<BridgeText, string>>;
}

export type BridgeText = 'wait' | 'slow' | 'signOutSlow' | 'sent' | 'badLink' | 'back';

/** A link to the bridge page has this during a sign-out. It only chooses the page's words. */
export const SIGNING_OUT_PARAMETER = 'signing_out';

/** The bridge page adds this to the callback's address if `loginTest` gave it no usable answer. */
export const UNANSWERED_PARAMETER = 'unanswered';

/** A page that has waited this long for Luminate says so. */
export const SLOW_ANSWER_MS = 10_000;

/**
 * A page adds this to its own address as it sends its form. If Back brings the visitor to that
 * address later, the server can tell.
 */
export const SENT_PARAMETER = 'sent';
