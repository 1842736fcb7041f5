import { join } from 'node:path';
import express, { type Express, type RequestHandler } from 'express';
import { luminateSso, type LuminateSsoOptions } from 'express-luminate-sso';
import helmet from 'helmet';
import { layout, type Demo, type View } from './layout';
import * as views from './views';

const TRUSTEES_GROUP = process.env.TRUSTEES_GROUP_ID ?? '1013';

export function createApp(options: LuminateSsoOptions, demo?: Demo): Express {
  // The server asks Luminate now and then whether the visitor is still logged in there.
  const sso = luminateSso({ ...options, revalidate: { everySeconds: demo ? 5 : 60 } });
  const luminateOrigin = new URL(options.luminateUrl ?? process.env.LUMINATE_URL ?? '').origin;

  const show =
    (view: View): RequestHandler =>
    (req, res) => {
      res.send(layout(view(req.luminate), req, demo));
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

  app.get('/', sso.detectLogin(), show(views.home));
  app.use('/members', sso.requireLogin());
  app.get('/members', show(views.members));
  app.get('/live', show(views.live));
  if (options.serverApi) {
    app.get('/board', sso.requireLogin({ groups: [TRUSTEES_GROUP] }), show(views.board));
  } else app.get('/board', show(views.boardNeedsServerApi));
  return app;
}
