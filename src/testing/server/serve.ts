import { serveProfile } from './account-pages';
import { serveApi } from './api';
import type { Call } from './call';
import { servePastedPage } from './page-builder';
import { sendPage, serveUserLogin } from './pages';

const usedSockets = new WeakSet<object>();

export function serve(call: Call): void {
  const { site, url, req } = call;
  if (site.switches.dropsReusedConnections && usedSockets.has(req.socket)) {
    return void req.socket.destroy();
  }
  usedSockets.add(req.socket);

  if (site.switches.outage === 'hang') return;
  if (site.switches.outage === 'maintenance-page') {
    return sendPage(call, 200, 'Down for maintenance', '<p>Please come back soon.</p>');
  }

  const servlet = (url.origin + url.pathname).replace(`${site.config.url}/`, '').replace(/;.*/, '');
  if (servlet === 'CRConsAPI' || servlet === 'SRConsAPI') serveApi(call, servlet);
  else if (servlet === 'UserLogin') serveUserLogin(call);
  else if (servlet === 'ConsProfileUser') serveProfile(call);
  else if (servlet === 'SPageServer') servePastedPage(call);
  else sendPage(call, 404, 'Not found', '');
}
