package dev.precept;

/**
 * What an entity manager has counted since it was built.
 *
 * @param lazyLoads how often the touch of a lazy entity, column or collection has gone to the database
 * @param planCacheHits how often a query's compiled plan was found in the cache
 * @param planCacheMisses how often a query had to be compiled
 */
public record Statistics(long lazyLoads, long planCacheHits, long planCacheMisses) {}
