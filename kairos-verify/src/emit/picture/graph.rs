//! What a picture shows, whatever its notation. Text is a list of lines, and is not yet escaped.

/// Longer lines are broken between words.
const COLUMNS: usize = 44;

/// Vertex 0 is where a run starts.
pub struct Graph {
    pub title: Vec<String>,
    pub vertices: Vec<Vertex>,
    pub arrows: Vec<Arrow>,
}

pub struct Vertex {
    pub text: Vec<String>,
    pub look: Look,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub text: Vec<String>,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Plain,
    /// The bad state, or a step into it.
    Bad,
    /// States left out, an idle step, or a transition that can never be taken.
    Faint,
}

impl Graph {
    pub fn new(title: &str, caption: &str) -> Graph {
        let title = [vec![title.to_owned()], wrapped(caption, 2 * COLUMNS)].concat();
        Graph { title, vertices: Vec::new(), arrows: Vec::new() }
    }

    pub fn vertex(&mut self, text: Vec<String>, look: Look) -> usize {
        self.vertices.push(Vertex { text, look });
        self.vertices.len() - 1
    }

    pub fn arrow(&mut self, from: usize, to: usize, text: &[String], look: Look) {
        let text = text.iter().flat_map(|line| wrapped(line, COLUMNS)).collect();
        self.arrows.push(Arrow { from, to, text, look });
    }
}

fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < columns => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
