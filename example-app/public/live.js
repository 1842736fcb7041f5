const byId = (id) => document.getElementById(id);
const checking = byId('status').textContent;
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
const showSession = () =>
  luminateSso.session().then((user) => hasShown || show({ user }), console.warn);
showSession();
luminateSso.watch(show, { everySeconds: 5 });
// Back may show this very page again after a sign-out, long before the site has answered.
addEventListener('pagehide', () => {
  byId('status').textContent = checking;
  hasShown = false;
});
addEventListener('pageshow', ({ persisted }) => persisted && showSession());
byId('fallback').addEventListener('click', () => luminateSso.login());
