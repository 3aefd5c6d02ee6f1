package dev.precept.mapping;

import java.util.List;
import java.util.Map;

/**
 * Puts a prefix, exactly once, on every table, sequence, index and constraint that another strategy names, whether the
 * mapping states the name or not.
 */
public final class TablePrefixNamingStrategy implements NamingStrategy {

    private final NamingStrategy delegate;
    private final String prefix;
    private final Map<String, String> prefixesByPackage;

    /**
     * Wraps a strategy. If that is of this class too, its prefixes hold only where this one has none.
     *
     * @param prefix for the classes that none of the packages holds; it may be empty
     * @param prefixesByPackage prefixes that replace it in a package and those below; the longest package wins
     */
    public TablePrefixNamingStrategy(NamingStrategy delegate, String prefix, Map<String, String> prefixesByPackage) {
        this.delegate = delegate;
        this.prefix = prefix;
        this.prefixesByPackage = Map.copyOf(prefixesByPackage);
    }

    @Override
    public String prefix(String className) {
        for (int end = className.lastIndexOf('.'); end > 0; end = className.lastIndexOf('.', end - 1)) {
            String own = prefixesByPackage.get(className.substring(0, end));
            if (own != null) {
                return own + (delegate instanceof TablePrefixNamingStrategy ? "" : delegate.prefix(className));
            }
        }
        return delegate instanceof TablePrefixNamingStrategy && !prefix.isEmpty()
                ? prefix
                : prefix + delegate.prefix(className);
    }

    @Override
    public String physicalName(Kind kind, String logicalName, boolean explicit) {
        return delegate.physicalName(kind, logicalName, explicit);
    }

    @Override
    public String tableName(String entityName) {
        return delegate.tableName(entityName);
    }

    @Override
    public String columnName(String path) {
        return delegate.columnName(path);
    }

    @Override
    public String joinColumnName(String referrer, String referencedColumn) {
        return delegate.joinColumnName(referrer, referencedColumn);
    }

    @Override
    public String joinTableName(String ownerTable, String path, String targetTable) {
        return delegate.joinTableName(ownerTable, path, targetTable);
    }

    @Override
    public String collectionTableName(String entityName, String path) {
        return delegate.collectionTableName(entityName, path);
    }

    @Override
    public String sequenceName(String table, String column) {
        return delegate.sequenceName(table, column);
    }

    @Override
    public String constraintName(Kind kind, String table, List<String> columns) {
        return delegate.constraintName(kind, table, columns);
    }
}
