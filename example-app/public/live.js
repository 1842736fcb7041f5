const byId = (id) => document.getElementById(id);
let hasShown = false;

function show({ user }) {
  const { hello, nobody } = byId('status').dataset;
  const name = [user?.firstName, user?.lastName].filter(Boolean).join(' ');
  byId('status').textContent = user ? `${hello} ${name || user.consId}` : nobody;
  byId('fallback').hidden = byId('sign-in').hidden = Boolean(user);
  byId('sign-out').hidden = !user;
  hasShown = true;
}

// `watch` reports only changes, so it says nothing if nobody is signed in at first.
luminateSso.session().then((user) => hasShown || show({ user }), console.warn);
luminateSso.watch(show, { everySeconds: 5 });
byId('fallback').addEventListener('click', () => luminateSso.login());
