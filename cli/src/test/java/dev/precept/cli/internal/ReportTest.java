package dev.precept.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ReportTest {
    @Test
    void longWorkShowsItsProgress() {
        CompletableFuture<String> first = new CompletableFuture<>();
        Report report = new Report(new PrintWriter(Writer.nullWriter()) {
            @Override
            public void println(String line) {
                first.complete(line);
            }
        });

        String line = report.during("Creating the schema", () -> {
            report.countStatement();
            return first.orTimeout(1, TimeUnit.MINUTES).join();
        });

        assertThat(line).isEqualTo("Creating the schema: 3 s, 1 statement");
    }
}
