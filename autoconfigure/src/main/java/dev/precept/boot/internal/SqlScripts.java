package dev.precept.boot.internal;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.autoconfigure.ApplicationDataSourceScriptDatabaseInitializer;
import org.springframework.boot.jdbc.init.DataSourceScriptDatabaseInitializer;
import org.springframework.boot.sql.autoconfigure.init.ApplicationScriptDatabaseInitializer;
import org.springframework.boot.sql.autoconfigure.init.SqlInitializationProperties;
import org.springframework.boot.sql.init.DatabaseInitializationSettings;
import org.springframework.core.io.ResourceLoader;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.util.StringUtils;

/** Takes the place of Boot's initializer, to hold back {@code data.sql} until Precept has created the tables. */
public final class SqlScripts extends ApplicationDataSourceScriptDatabaseInitializer {

    private final DataSource target;
    private final DataSourceScriptDatabaseInitializer data;
    private final Set<String> created = ConcurrentHashMap.newKeySet();

    public SqlScripts(DataSource target, SqlInitializationProperties properties, boolean holdsData) {
        super(forScripts(target, properties), settings(properties, true, !holdsData));
        this.target = target;
        this.data = new DataSourceScriptDatabaseInitializer(getDataSource(), settings(properties, false, holdsData));
    }

    /** The wrapper keeps the scripts out of a transaction in which the entity manager happens to be first used. */
    private static DataSource forScripts(DataSource target, SqlInitializationProperties properties) {
        return StringUtils.hasText(properties.getUsername()) && StringUtils.hasText(properties.getPassword())
                ? DataSourceBuilder.derivedFrom(target)
                        .username(properties.getUsername())
                        .password(properties.getPassword())
                        .type(SimpleDriverDataSource.class)
                        .build()
                : new DelegatingDataSource(target);
    }

    private static DatabaseInitializationSettings settings(
            SqlInitializationProperties properties, boolean schema, boolean data) {
        DatabaseInitializationSettings settings = ApplicationScriptDatabaseInitializer.getSettings(properties);
        if (!schema) {
            settings.setSchemaLocations(List.of());
        }
        if (!data) {
            settings.setDataLocations(List.of());
        }
        return settings;
    }

    @Override
    public void setResourceLoader(ResourceLoader loader) {
        super.setResourceLoader(loader);
        data.setResourceLoader(loader);
    }

    DataSource target() {
        return target;
    }

    /** The scripts run when the last of the managers on their data source has its tables. */
    void schemaCreated(String manager, List<String> all) {
        if (created.add(manager) && created.containsAll(all)) {
            data.initializeDatabase();
        }
    }
}
