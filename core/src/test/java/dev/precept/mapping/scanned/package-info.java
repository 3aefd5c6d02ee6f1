/** Classes that a test finds by their package. */
@SequenceGenerator(sequenceName = "memo_ids")
package dev.precept.mapping.scanned;

import jakarta.persistence.SequenceGenerator;
