// What other areas may use: the public surface, and these.
export * from './public';
export { OLD_OUTCOMES, READ_OPTIONS } from './files/reading';
