// Runs on a page that moves on by itself, or by its Continue button if that fails.
import { takeKeptLogin } from './kept-login';
import { forgetKeptPages } from './kept-pages';
import { awaitTripEnd } from './trip-end';

// Every sign-out passes through such a page.
takeKeptLogin();
if (document.querySelector('[data-sign-out]')) forgetKeptPages();
void awaitTripEnd();
addEventListener('submit', () => void awaitTripEnd());
