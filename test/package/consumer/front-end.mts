import 'express-luminate-sso/client';
import type { LuminateUser } from 'express-luminate-sso/client';

const greet = (user: LuminateUser) => (document.title = user.firstName ?? user.consId);

const stop: () => void = luminateSso.watch(
  (change) => change.type === 'login' && greet(change.user),
  { everySeconds: 30, onError: (error) => console.warn(error.code) },
);
document.body.addEventListener('click', window.luminateSso.login);

// @ts-expect-error -- a visitor may be anonymous, so this shows that the types are not `any`
greet((await luminateSso.check()).user);
stop();
