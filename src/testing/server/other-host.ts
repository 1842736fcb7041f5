import { createServer, type Server } from 'node:http';
import type { SiteState } from './state';

/** The site's non-secure host. It passes a browser on to where the main host meant to send it. */
export function createOtherHost(site: () => SiteState): Server {
  return createServer((req, res) => {
    const location = site().onwardUrls.get(/[?&]hop=(\w+)/.exec(req.url ?? '')?.[1] ?? '');
    if (location) res.writeHead(302, { location }).end();
    else res.writeHead(404).end();
  });
}
