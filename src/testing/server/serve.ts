import { serveApi } from './api';
import type { Call } from './call';
import { sendPage, serveUserLogin } from './pages';

export function serve(call: Call): void {
  const { site, url, res } = call;
  res.setHeader('Cache-Control', 'no-store');
  if (site.switches.outage === 'hang') return;
  if (site.switches.outage === 'maintenance-page') {
    return sendPage(call, 200, 'Down for maintenance', '<p>Please come back soon.</p>');
  }

  const servlet = (url.origin + url.pathname).replace(`${site.config.url}/`, '').replace(/;.*/, '');
  if (servlet === 'CRConsAPI' || servlet === 'SRConsAPI') serveApi(call, servlet);
  else if (servlet === 'UserLogin') serveUserLogin(call);
  else sendPage(call, 404, 'Not found', '');
}
