import { basename, dirname, join } from 'node:path';
import express, { type Express, type RequestHandler } from 'express';
import { luminateSso, type LuminateSsoOptions } from 'express-luminate-sso';
import helmet from 'helmet';
import { render, type Demo, type View } from './layout';
import { TEXTS, textsFor } from './texts';
import * as views from './views';

const TRUSTEES_GROUP = process.env.TRUSTEES_GROUP_ID ?? '1013';

export function createApp(options: LuminateSsoOptions, demo?: Demo): Express {
  const sso = luminateSso({
    ...options,
    pages: {
      siteName: TEXTS.en.siteName,
      byLocale: { fr_CA: { siteName: TEXTS.fr.siteName, homeUrl: '/fr/' } },
      logoUrl: '/logo.svg',
      contactUrl: 'mailto:help@example.org',
      color: '#17634b',
      stylesheetUrl: '/sign-in.css',
    },
    locales: ['en_CA', 'fr_CA'],
    chooseLocale: (req) => textsFor(req.originalUrl).locale,
    registration: true,
    // The sign-in log. Our error pages show the reference by which an entry can be found.
    onAttempt: (attempt) => console.log(JSON.stringify(attempt)),
    // The server asks Luminate now and then whether the visitor is still logged in there.
    revalidate: { everySeconds: demo ? 5 : 60 },
  });
  const luminateOrigin = new URL(options.luminateUrl ?? process.env.LUMINATE_URL ?? '').origin;

  const show =
    (view: View): RequestHandler =>
    (req, res) => {
      res.send(render(view, req, demo));
    };

  const app = express();
  app.use(
    helmet({
      contentSecurityPolicy: {
        directives: {
          // Only for /auth/client.js, which calls Luminate from the page.
          connectSrc: ["'self'", luminateOrigin],
          // Safari would upgrade http://localhost too.
          upgradeInsecureRequests: null,
        },
      },
    }),
  );
  app.use(sso);
  app.use(express.static(join(__dirname, 'public')));

  const pages = express.Router();
  pages.get('/', sso.detectLogin(), show(views.home));
  pages.use('/members', sso.requireLogin());
  pages.get('/members', async (req, res) => {
    const { user } = req.luminate;
    // The page is worth showing even if the lookup fails.
    const record =
      user && options.serverApi
        ? await sso.fetchRecord(user.consId, ['primary_address.city']).catch(() => undefined)
        : undefined;
    res.send(render(views.members(record), req, demo));
  });
  // A real site would use a database. This one keeps each person's latest report in memory.
  const sightings = new Map<string | undefined, string>();
  pages.post('/members', express.urlencoded({ extended: false }), (req, res) => {
    const { sighting } = Object(req.body) as { sighting?: unknown };
    sightings.set(req.luminate.user?.consId, typeof sighting === 'string' ? sighting : '');
    // Without a redirect, Back could send the report again in the next person's name.
    res.redirect(303, `${req.baseUrl}/members/received`);
  });
  pages.get('/members/received', (req, res) => {
    const sighting = sightings.get(req.luminate.user?.consId);
    if (sighting === undefined) return res.redirect(`${req.baseUrl}/members`);
    res.send(render(views.sightingReceived(sighting), req, demo));
  });
  // This page is public, but its layout shows whether somebody is signed in.
  pages.get('/live', sso.optionalLogin(), show(views.live));
  if (options.serverApi) {
    pages.get('/board', sso.requireLogin({ groups: [TRUSTEES_GROUP] }), show(views.board));
  } else pages.get('/board', sso.optionalLogin(), show(views.boardNeedsServerApi));
  app.use('/fr', pages).use(pages);

  // One folder of files. The members' ones are private, and are sent as downloads.
  const privatePaths = sso.requireLogin({ paths: ['/members', '/fr/members'] });
  const files = express.static(join(__dirname, 'site'), {
    setHeaders(res, path) {
      if (basename(dirname(path)) === 'members') res.attachment(path);
    },
  });
  return app.use(privatePaths, files);
}
