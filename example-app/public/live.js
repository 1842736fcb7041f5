const byId = (id) => document.getElementById(id);

function show({ user }) {
  byId('status').textContent = user
    ? `Hello, ${user.firstName ?? `supporter ${user.consId}`}`
    : 'Nobody is signed in';
  byId('fallback').hidden = byId('sign-in').hidden = Boolean(user);
  byId('sign-out').hidden = !user;
}

luminateSso.watch(show, { everySeconds: 5 });
byId('fallback').addEventListener('click', () => luminateSso.login());
