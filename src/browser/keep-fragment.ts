// The server never sees a `#fragment`. A browser carries it through redirects, so a link or a form
// that goes on with the visitor's trip only has to begin with it.

for (const way of Array.from(document.querySelectorAll('[data-keeps-fragment], a[hreflang]'))) {
  if (way instanceof HTMLFormElement) way.action += location.hash;
  else if (way.getAttribute('href')) (way as HTMLAnchorElement).hash ||= location.hash;
  else {
    // An empty link asks for this page again. With a fragment, it would only scroll.
    way.addEventListener('click', (event) => {
      event.preventDefault();
      location.reload();
    });
  }
}

export {};
