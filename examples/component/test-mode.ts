import { isUnittestMode } from 'difflogtest';

// Testing Library needs React's development build, whatever the shell says. A setup file would do this for a whole project.
if (isUnittestMode()) process.env.NODE_ENV = 'test';
