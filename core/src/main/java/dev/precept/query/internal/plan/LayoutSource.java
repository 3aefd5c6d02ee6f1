package dev.precept.query.internal.plan;

import java.sql.ResultSet;
import java.sql.SQLException;

/** Tells what the rows of a result hold, which for native SQL is known only once it has run. */
public interface LayoutSource {
    Layout of(ResultSet rows) throws SQLException;
}
