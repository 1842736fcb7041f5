// The app's own login page may lie inside a guarded area, so guards let that one path through.
// Any other spelling of it could reach a guarded handler instead, and must not be let through.
import type { Request } from 'express';
import type { Addresses } from './addresses';
import { requestTarget, withoutQuery } from './request-target';

/**
 * The parts that we read of an entry in Express's routing table, which is not a public API. If
 * Express changes them, no route is found, and guards stay shut.
 */
interface Layer {
  readonly route?: { readonly path: unknown };
  readonly handle: { readonly stack?: Layer[] };
  /**
   * Newer versions of Express give the part that matched in the result, and older ones put it in
   * `path`.
   */
  match(path: string): boolean | { path: string };
  readonly path: string;
}

/** The verb and whole path that Express is routing by, wherever the current handler is mounted. */
export function routingKey({ method, baseUrl, path }: Request): string {
  return `${method} ${baseUrl && path === '/' ? baseUrl : baseUrl + path}`;
}

/**
 * Whether Express would give the login page's handler a request that we do not take for that page,
 * and so have made no form for.
 */
export function reachesLoginPageOtherwise(
  req: Partial<Request>,
  url: string,
  addresses: Addresses,
): boolean {
  if (!addresses.misspellsLoginPage(url, req.baseUrl)) return false;
  return req.app?.disabled('case sensitive routing') ?? false;
}

/** Whether a request that looks like the login page's is for that page, and no other. */
export function isExactlyLoginPage(req: Request, { basePath, loginPagePath }: Addresses): boolean {
  // Without Express we cannot tell how the request will be routed.
  if (!('app' in (req as object))) return false;
  const routed = req.baseUrl + req.path;
  const sent = withoutQuery(requestTarget(req));
  if (sent !== routed && sent !== loginPagePath) return false;
  if (routed === loginPagePath && req.baseUrl === basePath) return true;

  // Suppose that `baseUrl` ends in /app, and `sso` is not mounted at /app. Express then sees the
  // login page as /sign-in if a proxy strips /app, and as /app/sign-in if not. The other of the two
  // could be a guarded page. So the path must be one of the app's own routes, and /app/sign-in wins
  // if both are.
  return hasRoute(req, routed) && (routed === loginPagePath || !hasRoute(req, loginPagePath));
}

function hasRoute({ app }: Request, path: string): boolean {
  const routers = app as unknown as Record<'_router' | 'router', { stack: Layer[] } | undefined>;
  const layers = (routers._router ?? routers.router)?.stack ?? [];
  return path.startsWith(app.path()) && hasLiteralRoute(layers, path.slice(app.path().length));
}

function hasLiteralRoute(layers: Layer[], path: string): boolean {
  return layers.some((layer) => {
    if (layer.route) return [layer.route.path].flat().includes(path);
    const { stack } = layer.handle;
    const match = stack && layer.match(path);
    if (!match) return false;
    const mountPath = match === true ? layer.path : match.path;
    return hasLiteralRoute(stack, path.slice(mountPath.length) || '/');
  });
}
