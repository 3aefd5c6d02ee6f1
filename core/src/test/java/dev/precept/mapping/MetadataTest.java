package dev.precept.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.precept.mapping.ClassMetadata.IdGeneration;
import dev.precept.mapping.OrdinaryModel.GuideDog;
import dev.precept.mapping.OrdinaryModel.Seat;
import dev.precept.mapping.OrdinaryModel.Team;
import dev.precept.mapping.OrdinaryModel.UserAccount;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.DataAccessException;

class MetadataTest {
    private static final Metadata metadata = Mappings.in(OrdinaryModel.class).metadata();

    @Test
    void anEntityIsFoundByItsClassItsNameAndItsClassName() {
        assertThat(metadata.get(Team.class))
                .isSameAs(metadata.get("Squad"))
                .isSameAs(metadata.get(Team.class.getName()));
        assertThat(metadata.find(String.class)).isEmpty();
        assertThatThrownBy(() -> metadata.get("Sqad"))
                .isInstanceOf(DataAccessException.class)
                .hasMessageContaining("Did you mean \"Squad\"?");
        assertThatThrownBy(() -> metadata.get("Squad").attribute("captian"))
                .hasMessageContaining("Did you mean \"captain\"?");
    }

    @Test
    void aHierarchyShowsItsLayout() {
        ClassMetadata dog = metadata.get(GuideDog.class);

        assertThat(dog.root()).isSameAs(dog.superclass());
        assertThat(dog.root().subclasses()).containsExactly(dog);
        assertThat(dog.discriminatorColumn() + " " + dog.discriminatorValue()).isEqualTo("dtype GuideDog");
        assertThat(metadata.get("CardPayment").tables()).hasToString("[payment, card_payment]");
        assertThat(metadata.get("Note").table()).hasToString("note");
        assertThat(metadata.get("Truck").attribute("madeIn").columns().get(0).table())
                .hasToString("truck");
        assertThatThrownBy(metadata.get("Vehicle")::table).hasMessageContaining("has no table");
    }

    @Test
    void attributesShowTheirKindsAndSides() {
        assertThat(metadata.get(Team.class).attributes())
                .extracting(attribute -> attribute.name() + " " + attribute.kind() + " " + attribute.mappedBy() + " "
                        + attribute.isLazy())
                .containsExactly(
                        "id FIELD null false",
                        "version FIELD null false",
                        "teamMembers MANY_TO_MANY joinedTeams true",
                        "pinnedNotes ONE_TO_MANY null true",
                        "ownNotes ONE_TO_MANY null true",
                        "homeCountries MANY_TO_MANY null true",
                        "oldNames ELEMENT_COLLECTION null true",
                        "captain MANY_TO_ONE null false");
        ClassMetadata user = metadata.get(UserAccount.class);
        assertThat(user.fields())
                .extracting(AttributeMetadata::path)
                .contains("address.streetName")
                .doesNotContain("address", "lastPoints.pointX");
        assertThat(user.attribute("address.homeCountry").target()).isSameAs(metadata.get("Country"));
        assertThat(user.attribute("lastPoints").attributes())
                .extracting(AttributeMetadata::path)
                .containsExactly("lastPoints.pointX", "lastPoints.pointY");
        assertThat(user.version()).isSameAs(user.attribute("version"));
    }

    @Test
    void idsShowTheirClassAndSource() {
        assertThat(Stream.of("Country", "Note", "Truck", "Ticket", "GuideDog")
                        .map(name -> metadata.get(name).idGeneration()))
                .containsExactly(
                        IdGeneration.ASSIGNED,
                        IdGeneration.IDENTITY,
                        IdGeneration.SEQUENCE,
                        IdGeneration.TABLE,
                        IdGeneration.UUID);
        assertThat(metadata.get(Seat.class).idClass()).isEqualTo(OrdinaryModel.SeatId.class);
        assertThat(metadata.get(Seat.class).idAttributes())
                .extracting(AttributeMetadata::name)
                .containsExactly("team", "seatNumber");
    }

    @Test
    void valuesAndIdsAreReadFromAnInstance() {
        Seat seat = new Seat();
        assertThat(metadata.get(Seat.class).idOf(seat)).isNull();
        seat.team = new Team();
        seat.team.id = 4L;
        seat.seatNumber = 9;

        assertThat(metadata.get(Seat.class).idOf(seat)).isEqualTo(new OrdinaryModel.SeatId(4L, 9));
        assertThat(metadata.get(UserAccount.class)
                        .attribute("address.streetName")
                        .valueOf(new UserAccount()))
                .isNull();
        assertThat(metadata.get(Seat.class).attribute("seatNumber").valueOf(seat))
                .isEqualTo(9);
        assertThatThrownBy(() -> metadata.get(Team.class).idOf(seat))
                .isInstanceOf(DataAccessException.class)
                .hasMessageContaining("cannot read a");
    }

    @Test
    void aPackageIsSearchedForEntitiesAndConverters() {
        ClassMetadata found = assertThat(Mappings.of()
                        .scanning("dev.precept.mapping.scanned")
                        .metadata()
                        .entities())
                .singleElement()
                .actual();

        assertThat(found.attribute("text").columns().get(0).typeName()).endsWith("Memo$Trimming");
        assertThat(found.idSource()).as("the generator of the package").hasToString("memo_ids");
    }
}
