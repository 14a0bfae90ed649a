// Node's own `import()`, for the bundles that can have none.
export const importNatively = (url: string): Promise<unknown> => import(url);
