package dev.precept.mapping.internal.bind;

import dev.precept.mapping.NamingStrategy;
import dev.precept.mapping.internal.draft.TableDraft;
import dev.precept.mapping.internal.model.Attribute.Site;
import java.util.LinkedHashMap;
import java.util.Map;

/** Opens join tables and collection tables. */
final class LinkTables {
    private final NamingStrategy naming;
    private final Tables tables;
    private final Map<BoundTable, BoundEntity> opened = new LinkedHashMap<>();

    LinkTables(NamingStrategy naming, Tables tables) {
        this.naming = naming;
        this.tables = tables;
    }

    BoundTable joinTable(BoundEntity entity, Site site, TableDraft draft, BoundEntity target) {
        return open(
                entity,
                site,
                draft,
                PhysicalNames.quotedIf(
                        target.table.stem().quoted(),
                        naming.joinTableName(entity.table.logicalName(), site.path(), target.table.logicalName())));
    }

    BoundTable collectionTable(BoundEntity entity, Site site, TableDraft draft) {
        return open(entity, site, draft, naming.collectionTableName(entity.plainName(), site.path()));
    }

    private BoundTable open(BoundEntity entity, Site site, TableDraft draft, String derived) {
        // An alternate table has link tables of its own, and the stated name is that of the first table's.
        String stated = entity.original == null ? draft.name : null;
        BoundTable table = tables.open(
                tables.name(
                        draft,
                        entity.prefix,
                        stated == null
                                ? PhysicalNames.quotedIf(entity.table.stem().quoted(), derived)
                                : stated,
                        stated != null),
                site.toString(),
                entity.draft.isReadOnly() ? BoundTable.Role.READ : BoundTable.Role.WRITTEN,
                draft,
                null);
        opened.put(table, entity);
        return table;
    }

    /** Each table with the entity that it belongs to. */
    Map<BoundTable, BoundEntity> opened() {
        return opened;
    }
}
