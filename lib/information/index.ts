// What other areas may use: the public surface, and these.
export * from './public';
export { sandwich, toBipartite, toState } from './states';
