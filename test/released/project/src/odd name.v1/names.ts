import { registerUnittest } from 'difflogtest';

export const slash = registerUnittest({}, { name: 'a/b: "c"? 100%' })(() => 1);
export const dot = registerUnittest({}, { name: '.env ' })(() => 2);
export const long = registerUnittest({}, { name: 'a name of more than one hundred and twenty bytes, which is therefore cut short, and gets a digest of the whole at its end' })(() => 3);
export const device = registerUnittest({}, { name: 'CON' })(() => 4);
