//! Many short lists in one allocation. List `i` is `items[starts[i]..starts[i + 1]]`.

use std::ops::{Index, Range};

#[derive(Clone, Debug)]
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// Edits each list in place. `edit` returns its new length, or `None` to remove it.
    pub fn rewrite(&mut self, mut edit: impl FnMut(&mut [T]) -> Option<usize>)
    where
        T: Copy,
    {
        let (mut start, mut kept) = (0, 0);
        for index in 1..self.starts.len() {
            let end = self.starts[index] as usize;
            if let Some(len) = edit(&mut self.items[start..end]) {
                self.items.copy_within(start..start + len, self.starts[kept] as usize);
                self.starts[kept + 1] = self.starts[kept] + len as u32;
                kept += 1;
            }
            start = end;
        }
        self.truncate(kept);
        self.starts.shrink_to_fit();
        self.items.shrink_to_fit();
    }

    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(self.starts[len] as usize);
        self.starts.truncate(len + 1);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|span| &self.items[span[0] as usize..span[1] as usize])
    }

    /// Where a list lies among all items.
    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts items into `count` lists by their keys. `pairs` is walked twice.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Shifted by one place, each start serves as its list's cursor, and ends as the next start.
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }
}
