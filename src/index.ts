export type { LuminateSsoAttempt } from './attempt';
export { LuminateSsoError, type LuminateSsoErrorCode } from './errors';
export type { LuminateSsoEvent, LuminateSsoWarningCode } from './events';
export type { LuminateLocale, LuminateSsoMessages } from './languages';
export type { LuminateRecord } from './luminate/record';
export { luminateSso, type LuminateSso } from './middleware';
export type {
  DetectLoginOptions,
  LoginDecision,
  LuminateSsoOptions,
  RequireLoginOptions,
} from './options/types';
export { fileStore, type FileStoreOptions } from './store/file';
export { memoryStore, type MemoryStoreOptions } from './store/memory';
export { postgresStore, type PostgresStoreOptions } from './store/postgres';
export { redisStore, type RedisStoreOptions } from './store/redis';
export { sqliteStore, type SqliteStoreOptions } from './store/sqlite';
export type { LuminateSsoStore } from './store/store';
export type { LuminateUser } from './user';
export type { LoginForm, LuminateContext } from './request-types';
