import type { Reporter } from '../events';
import { createSessionServices, sealerFor } from '../session/services';
import type { Settings } from '../settings';
import { Addresses } from './addresses';
import { AskedMarker } from './asked-marker';
import { Binding } from './binding';
import { Cookie } from './cookie';
import { Trips } from './trip';

/** Everything that one `luminateSso()` call owns. */
export type Site = ReturnType<typeof createSite>;

export function createSite(settings: Settings, reporter: Reporter) {
  const addresses = new Addresses(settings);
  const cookie = (suffix: string) =>
    new Cookie(settings.session.cookieName + suffix, settings.baseUrl);
  return {
    ...createSessionServices(settings, reporter),
    addresses,
    loginUrl: addresses.path('login'),
    logoutUrl: addresses.path('logout'),
    trips: new Trips(sealerFor('state', settings), addresses),
    sessionCookie: cookie(''),
    binding: new Binding(cookie('_browser')),
    asked: new AskedMarker(cookie('_asked')),
  };
}
