// What other areas may use.
export * from './public';
