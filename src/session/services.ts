import type { Reporter } from '../events';
import { LuminateClient } from '../luminate/client';
import type { Settings } from '../options/schema';
import { defaultStore } from '../store/default';
import { SupervisedStore } from '../store/supervised';
import { Availability } from './availability';
import { SessionChecks } from './check';
import { Profiles } from './profiles';
import { RefusedGroups } from './refused-groups';
import { Revalidation } from './revalidation';
import { Revocations } from './revocations';
import { Sealer } from './seal';
import { Sessions } from './sessions';

/** What signing in and checking a session work with. A function picks the parts that it uses. */
export interface SessionServices {
  readonly settings: Settings;
  readonly reporter: Reporter;
  readonly store: SupervisedStore;
  readonly client: LuminateClient;
  readonly availability: Availability;
  readonly sessions: Sessions;
  readonly revocations: Revocations;
  readonly checks: SessionChecks;
  readonly refusedGroups: RefusedGroups;
  /** Present with the `revalidate` option. */
  readonly revalidation: Revalidation | undefined;
  /** Present with the `serverApi` option. */
  readonly profiles: Profiles | undefined;
}

export function createSessionServices(settings: Settings, reporter: Reporter): SessionServices {
  const { session: lifetimes, revalidate, serverApi } = settings;
  const store = new SupervisedStore(settings.store ?? defaultStore(settings.luminateUrl));
  const client = new LuminateClient(settings, { dispatcher: settings.dispatcher });
  const revocations = new Revocations(store, reporter);
  const revalidation =
    revalidate && new Revalidation(revalidate, { client, revocations, reporter });
  return {
    settings,
    reporter,
    store,
    client,
    availability: new Availability({ settings, client, reporter }),
    sessions: new Sessions(sealerFor('session', settings), lifetimes, reporter),
    revocations,
    revalidation,
    checks: new SessionChecks({ revocations, revalidation }),
    refusedGroups: new RefusedGroups(store, lifetimes.absoluteSeconds),
    profiles: serverApi && new Profiles(serverApi, { client, revocations, reporter }),
  };
}

/**
 * The key depends on the host and path of `baseUrl`, so two apps that share a secret cannot open
 * each other's values. Ports are ignored, as they are by cookies.
 */
export function sealerFor(
  purpose: 'session' | 'state',
  { sessionSecret, baseUrl }: Settings,
): Sealer {
  const { hostname, pathname } = new URL(baseUrl);
  return new Sealer(sessionSecret, purpose, hostname + pathname);
}
