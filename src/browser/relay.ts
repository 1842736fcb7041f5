/// <reference lib="dom" />
// Runs on a page that moves on by itself, or by its Continue button if that fails.
import { awaitTripEnd } from './trip-end';

void awaitTripEnd();
addEventListener('submit', () => void awaitTripEnd());
