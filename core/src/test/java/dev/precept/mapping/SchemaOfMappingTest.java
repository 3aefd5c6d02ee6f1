package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.schema.SchemaTool;
import dev.precept.testing.TestDatabase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataAccessException;

class SchemaOfMappingTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "shop_"})
    void theDatabaseTakesTheSchemaOfAnOrdinaryModel(String prefix) {
        try (TestDatabase database = new TestDatabase()) {
            SchemaTool schema = Mappings.in(OrdinaryModel.class).prefix(prefix).schemaIn(database);

            schema.create();

            assertThatCode(schema::validate).doesNotThrowAnyException();
            schema.drop();
            assertThatThrownBy(schema::validate).isInstanceOf(DataAccessException.class);
        }
    }
}
