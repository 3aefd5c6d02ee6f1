package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.precept.mapping.internal.MetadataView;
import dev.precept.mapping.internal.model.IdModel;
import dev.precept.mapping.internal.model.MappingModel;
import dev.precept.mapping.internal.model.Table;
import dev.precept.sql.Identifier;
import dev.precept.sql.QualifiedName;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.DiscriminatorType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The expected names are those that Hibernate 7.4 gives the same classes under Spring Boot's naming strategies. */
class DefaultNamesTest {
    private static Map<String, String> columnsByTable(MappingModel model) {
        return model.tables().stream()
                .collect(Collectors.toMap(
                        table -> model.codecs().platform().render(table.name()),
                        table -> table.columns().stream()
                                .map(column -> model.codecs().platform().render(column.name()))
                                .collect(Collectors.joining(" "))));
    }

    private static Map<String, String> tables(String text) {
        return text.lines()
                .map(line -> line.split(": "))
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));
    }

    @Test
    void tablesAndColumnsHaveTheNamesThatSpringDataJpaGivesThem() {
        assertThat(columnsByTable(Mappings.in(OrdinaryModel.class).model()))
                .containsExactlyInAnyOrderEntriesOf(tables("""
                "Order": "OrderNo" "followsOrder_OrderNo"
                "Order_shipsTo": "Order_OrderNo" ships_to_iso_code
                animal: id dtype years_served
                animal_habitats: animal_id habitats_iso_code
                animal_trainers: guide_dog_id trainers_id
                card_payment: card_key
                card_payment_attempts: card_payment_card_key attempts
                country: iso_code
                guide_dog_tricks: guide_dog_id tricks
                hibernate_sequences: sequence_name next_val
                membership: member_id team_id
                note: note_id own_notes_id own_notes_order
                note_body: note_id body_text
                payment: id
                profile: account_id
                refund: id payment_card_key vehicle_id
                refund_ids: sequence_name next_val
                seat: team_id seat_number
                sports_car: id version made_in_iso_code top_speed
                squad_old_names: squad_id old_names
                team_captain: id captain_id
                team_table: id version
                team_table_home_countries: squad_id home_countries_iso_code
                team_table_pinned_notes: squad_id pinned_notes_note_id
                ticket: id seat_team_id seat_seat_number holder_member_id holder_team_id
                truck: id version made_in_iso_code
                user_account: id version homeurl address2_line level named_level life_story street_name house_number home_country_iso_code invited_by_id
                user_account_best_friends: user_account_id best_friends_id
                user_account_high_scores: user_account_id high_scores high_scores_key
                user_account_joined_teams: team_members_id joined_teams_id
                user_account_last_points: user_account_id pointx pointy last_points_order
                user_account_local_names: user_account_id local_names local_names_key
                user_account_nick_names: user_account_id nick_names
                vehicle_plates: vehicle_id plates
                """));
    }

    @Test
    void sequencesAndCountersHaveTheirNamesToo() {
        MappingModel model = Mappings.in(OrdinaryModel.class).model();

        assertThat(model.entities().stream()
                        .map(entity -> entity.id().generation())
                        .distinct()
                        .toList())
                .contains(
                        sequence("order_seq", 50),
                        sequence("payment_ids", 10),
                        sequence("team_table_seq", 50),
                        sequence("user_account_seq", 50),
                        sequence("vehicle_seq", 50),
                        counter("hibernate_sequences", "default"),
                        counter("refund_ids", "refund"));
    }

    private static IdModel.Generation sequence(String name, int size) {
        return new IdModel.Generation.Sequence(QualifiedName.of(name), 1, size, null, false);
    }

    private static IdModel.Generation counter(String table, String key) {
        return new IdModel.Generation.Counter(
                QualifiedName.of(table), Identifier.of("sequence_name"), Identifier.of("next_val"), key, 0, 50);
    }

    @Test
    void aTableOfOneRowStandsInWhereThereAreNoSequences() {
        MappingModel model = Mappings.in(OrdinaryModel.class).on("mysql").model();

        assertThat(columnsByTable(model)).containsEntry("user_account_seq", "next_val");
        assertThat(new MetadataView(model).get("UserAccount").idGeneration())
                .isEqualTo(ClassMetadata.IdGeneration.SEQUENCE);
    }

    @Entity
    @jakarta.persistence.Table(name = "\"user\"")
    static class AppUser {
        @Id
        @GeneratedValue
        Long id;

        @ManyToMany
        Set<BlogPost> likedPosts;

        @ElementCollection
        Set<String> nickNames;
    }

    @Entity
    static class BlogPost {
        @Id
        Long id;

        @ManyToOne
        AppUser createdBy;

        @ManyToMany
        Set<AppUser> sharedWith;

        @ElementCollection
        Map<AppUser, String> byUser;
    }

    @Test
    void whatIsDerivedFromAQuotedTableIsQuotedToo() {
        assertThat(columnsByTable(Mappings.of(AppUser.class, BlogPost.class).model()))
                .containsExactlyInAnyOrderEntriesOf(tables("""
                "user": id
                "user_likedPosts": "AppUser_id" liked_posts_id
                "AppUser_nickNames": "AppUser_id" nick_names
                blog_post: id "createdBy_id"
                "BlogPost_sharedWith": blog_post_id "sharedWith_id"
                blog_post_by_user: blog_post_id by_user by_user_key
                """));
    }

    @Entity(name = "D")
    @DiscriminatorColumn(discriminatorType = DiscriminatorType.INTEGER)
    static class Numbered {
        @Id
        Long id;
    }

    @Test
    void anIntegerDiscriminatorDefaultsToTheHashOfTheEntityName() {
        assertThat(Mappings.of(Numbered.class).metadata().get("D").discriminatorValue())
                .isEqualTo(68);
    }

    @Test
    void keysAreThoseThatTheMappingImplies() {
        MappingModel model = Mappings.in(OrdinaryModel.class).model();
        Function<String, Table> table = name -> model.table(QualifiedName.of(name));

        assertThat(table.apply("user_account_last_points").primaryKey().columnNames())
                .hasToString("[user_account_id, last_points_order]");
        assertThat(table.apply("team_table_pinned_notes").primaryKey()).isNull();
        assertThat(table.apply("team_table_pinned_notes").indexes())
                .extracting(index -> index.name().text())
                .containsExactly("team_table_pinned_notes_pinned_notes_note_id_key");
        assertThat(table.apply("user_account_nick_names").indexes())
                .singleElement()
                .matches(Table.Index::unique);
        assertThat(table.apply("profile").indexes()).isEmpty();
        // The vehicle may be in either of two tables.
        assertThat(table.apply("refund").foreignKeys())
                .extracting(key -> key.target().toString())
                .containsExactly("card_payment");
        assertThat(table.apply("truck").foreignKeys())
                .extracting(key -> key.name().text())
                .containsExactly("truck_made_in_iso_code_fkey");
    }
}
