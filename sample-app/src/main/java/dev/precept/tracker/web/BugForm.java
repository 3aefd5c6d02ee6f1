package dev.precept.tracker.web;

import static java.util.Objects.requireNonNull;

import dev.precept.tracker.domain.Bug;
import dev.precept.tracker.domain.Product;
import dev.precept.tracker.domain.Tracker;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The fields of the form that reports or edits a bug. */
@SuppressWarnings("MultipleNullnessAnnotations") // A field can be null until the form has been validated.
public record BugForm(
        @NotBlank(message = "Say what is wrong.")
        @Size(max = Bug.MAX_DESCRIPTION, message = "Use at most {max} characters.")
        @jakarta.validation.constraints.Pattern(regexp = "[^\\x00]*", message = "Leave out the null character.")
        @Nullable
        String description,

        @NotNull(message = "Choose an engineer.") @Nullable Long engineer,

        @NotEmpty(message = "Choose at least one product.") @Nullable
        Set<@NotNull Long> products) {

    static final BugForm EMPTY = new BugForm("", null, Set.of());

    static BugForm of(Bug bug) {
        return new BugForm(
                bug.getDescription(),
                bug.getEngineer().getId(),
                bug.getProducts().stream().map(Product::getId).collect(Collectors.toSet()));
    }

    /** For a form that has passed validation. */
    Tracker.Details details() {
        return new Tracker.Details(
                requireNonNull(description).strip(), requireNonNull(engineer), requireNonNull(products));
    }
}
