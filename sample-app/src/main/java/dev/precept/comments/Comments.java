package dev.precept.comments;

import java.util.List;
import org.springframework.data.repository.CrudRepository;

/** The module's repository. */
public interface Comments extends CrudRepository<Comment, Long> {

    List<Comment> findBySubjectOrderById(Commentable subject);
}
