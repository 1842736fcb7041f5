import { join } from 'node:path';
import express, { type Express, type RequestHandler } from 'express';
import { luminateSso, type LuminateSsoOptions } from 'express-luminate-sso';
import helmet from 'helmet';
import { render, SITE_NAME, type Demo, type View } from './layout';
import { textsFor } from './texts';
import * as views from './views';

const TRUSTEES_GROUP = process.env.TRUSTEES_GROUP_ID ?? '1013';

export function createApp(options: LuminateSsoOptions, demo?: Demo): Express {
  const sso = luminateSso({
    ...options,
    pages: {
      siteName: SITE_NAME,
      logoUrl: '/logo.svg',
      color: '#17634b',
      stylesheetUrl: '/sign-in.css',
    },
    locales: ['en_CA', 'fr_CA'],
    chooseLocale: (req) => textsFor(req.originalUrl).locale,
    registration: true,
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
  app.use(express.static(join(__dirname, 'public')));
  app.use(sso);

  const pages = express.Router();
  pages.get('/', sso.detectLogin(), show(views.home));
  pages.use('/members', sso.requireLogin());
  pages.get('/members', show(views.members));
  pages.post('/members', express.urlencoded({ extended: false }), show(views.sightingReceived));
  pages.get('/live', show(views.live));
  if (options.serverApi) {
    pages.get('/board', sso.requireLogin({ groups: [TRUSTEES_GROUP] }), show(views.board));
  } else pages.get('/board', show(views.boardNeedsServerApi));
  return app.use('/fr', pages).use(pages);
}
