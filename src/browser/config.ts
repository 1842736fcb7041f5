/** What the server tells `/auth/client.js`. It is the same for every visitor. */
export interface ClientConfig {
  readonly loginTest: { readonly action: string; readonly fields: Record<string, string> };
  readonly locales: readonly string[];
  readonly routes: string;
  readonly sendsLoginTestUrl: boolean;
}

/**
 * A page adds this to its own address as it sends its form. If Back brings the visitor to that
 * address later, the server can tell.
 */
export const SENT_PARAMETER = 'sent';
