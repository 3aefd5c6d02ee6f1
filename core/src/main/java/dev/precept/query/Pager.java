package dev.precept.query;

import java.util.List;
import java.util.stream.IntStream;
import org.springframework.dao.InvalidDataAccessApiUsageException;

/**
 * A page's place among all pages, and the numbers to show as links. Pages count from 1.
 *
 * @param page the current page, which may lie beyond the last
 * @param pageSize the results on a full page
 * @param total the results on all pages
 */
public record Pager(int page, int pageSize, long total) {

    /** Refuses numbers that no page has. */
    public Pager {
        if (page < 1 || pageSize < 1 || total < 0) {
            throw new InvalidDataAccessApiUsageException("There is no page " + page + " of size " + pageSize + " among "
                    + total + " results. Numbers and sizes start at 1.");
        }
    }

    /** The number of the last page. No results make one empty page. */
    public int lastPage() {
        return (int) Math.min(Integer.MAX_VALUE, Math.max(0, total - 1) / pageSize + 1);
    }

    /** How many results come before this page. */
    public long offset() {
        return (page - 1L) * pageSize;
    }

    /** Whether a page comes before this one. */
    public boolean hasPrevious() {
        return page > 1;
    }

    /** Whether a page comes after this one. */
    public boolean hasNext() {
        return page < lastPage();
    }

    /** Up to this many page numbers, with the current one as near their middle as the ends allow. */
    public List<Integer> sliding(int width) {
        return range(Math.max(1, Math.min(page - checked(width) / 2, lastPage() - width + 1)), width);
    }

    /** The block of this many page numbers that holds the current one: 1 to 5, then 6 to 10, and so on. */
    public List<Integer> jumping(int width) {
        return range((Math.min(page, lastPage()) - 1) / checked(width) * width + 1, width);
    }

    private List<Integer> range(int first, int width) {
        return IntStream.rangeClosed(first, (int) Math.min(lastPage(), first - 1L + width))
                .boxed()
                .toList();
    }

    private static int checked(int width) {
        if (width < 1) {
            throw new InvalidDataAccessApiUsageException(
                    "A range of pages needs a width of at least 1, not " + width + ".");
        }
        return width;
    }
}
