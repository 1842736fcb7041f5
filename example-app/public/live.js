const byId = (id) => document.getElementById(id);

function show({ user }) {
  const { hello, nobody } = byId('status').dataset;
  byId('status').textContent = user ? `${hello} ${user.firstName ?? user.consId}` : nobody;
  byId('fallback').hidden = byId('sign-in').hidden = Boolean(user);
  byId('sign-out').hidden = !user;
}

luminateSso.watch(show, { everySeconds: 5 });
byId('fallback').addEventListener('click', () => luminateSso.login());
