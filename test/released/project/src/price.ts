import { registerUnittest } from 'difflogtest';

export const price = registerUnittest()(() => 'price 1');
