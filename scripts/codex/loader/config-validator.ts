// The build replaces this module with the compiled validator, so that no command pays for compiling it.
import { Ajv, type ValidateFunction } from 'ajv';
import { AJV_OPTIONS, CONFIG_SCHEMA } from './config-schema.ts';

export const validateConfig: ValidateFunction = new Ajv(AJV_OPTIONS).compile(CONFIG_SCHEMA);
